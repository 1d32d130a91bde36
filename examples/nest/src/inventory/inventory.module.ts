import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CatalogueSeeder } from './catalogue.seeder.js';
import { Inventory } from './inventory.service.js';
import { Product } from './product.entity.js';
import { ProductsController } from './products.controller.js';

@Module({
  imports: [TypeOrmModule.forFeature([Product])],
  controllers: [ProductsController],
  providers: [Inventory, CatalogueSeeder],
  exports: [Inventory],
})
export class InventoryModule {}

import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Product } from './product.entity.js';

/** Stocks a new database. */
@Injectable()
export class CatalogueSeeder implements OnApplicationBootstrap {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  async onApplicationBootstrap(): Promise<void> {
    if (await this.products.exists()) return;
    await this.products.insert([
      { sku: 'kettle', cents: 4200, stock: 100 },
      { sku: 'teapot', cents: 1900, stock: 0 },
    ]);
  }
}

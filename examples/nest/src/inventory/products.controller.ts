import { Controller, Get, Param } from '@nestjs/common';
import { Public } from '../auth/public.decorator.js';
import { Inventory } from './inventory.service.js';
import type { Product } from './product.entity.js';

@Controller('products')
export class ProductsController {
  constructor(private readonly inventory: Inventory) {}

  @Public()
  @Get(':sku')
  find(@Param('sku') sku: string): Promise<Product> {
    return this.inventory.find(sku);
  }
}

import { ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { MoreThanOrEqual, Repository } from 'typeorm';
import { Product } from './product.entity.js';

@Injectable()
export class Inventory {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  async find(sku: string): Promise<Product> {
    const product = await this.products.findOneBy({ sku });
    if (!product) throw new NotFoundException(`There is no ${sku}`);
    return product;
  }

  async available(sku: string): Promise<number> {
    return (await this.find(sku)).stock;
  }

  async reserve(sku: string, count: number): Promise<void> {
    const { affected } = await this.products.decrement({ sku, stock: MoreThanOrEqual(count) }, 'stock', count);
    if (!affected) throw new ConflictException(`${sku} is sold out`);
  }

  async release(sku: string, count: number): Promise<void> {
    await this.products.increment({ sku }, 'stock', count);
  }
}

import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity()
export class Product {
  @PrimaryColumn()
  sku!: string;

  @Column()
  cents!: number;

  @Column()
  stock!: number;
}

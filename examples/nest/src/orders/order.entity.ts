import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { OrderStatus } from './order-status.enum.js';

@Entity()
export class Order {
  @PrimaryGeneratedColumn()
  id!: number;

  @Column()
  sku!: string;

  @Column()
  cents!: number;

  /** Null for a sale at the till. */
  @Column({ type: 'text', nullable: true })
  email!: string | null;

  @Column({ default: OrderStatus.Pending })
  status!: OrderStatus;

  @Column({ type: 'text', nullable: true })
  chargeId!: string | null;

  @CreateDateColumn()
  createdAt!: Date;
}

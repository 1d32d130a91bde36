import { Module } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { TypeOrmModule } from '@nestjs/typeorm';

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      inject: [ConfigService],
      useFactory: (config: ConfigService) => {
        const location = config.get<string>('database.file');
        return { type: 'sqljs', location, autoSave: Boolean(location), autoLoadEntities: true, synchronize: true };
      },
    }),
  ],
})
export class DatabaseModule {}

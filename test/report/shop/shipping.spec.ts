import { Autowired, Context, See, Spec, Title, Where, table } from 'specbean';
import { nest } from 'specbean/nest';
import { Shipping, ShopModule } from './app.js';

@Spec
@Title('Shipping rates')
@See('https://shop.example/rates')
@Context(nest(ShopModule, { platform: 'none' }))
export class ShippingSpec {
  @Autowired shipping!: Shipping;

  @Where(table`
    country | kilos || cents
    'DE'    | 1     || 500
    'FR'    | 2     || 1100
    'FR'    | 2.5   || 1200
  `)
  '#kilos kg to #country cost #cents cents'({ country, kilos, cents }) {
    expect: 'each kilo that is begun costs a euro';
    this.shipping.cents(country, kilos) === cents;
  }
}

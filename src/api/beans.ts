export {
  Autowired,
  CONTAINER,
  Context,
  DirtiesContext,
  SpecBean,
  SpecSpy,
  StubBeans,
  defineContext,
} from '@specbean/beans';
export type {
  AdapterHost,
  App,
  AutowiredOptions,
  BeanSelector,
  BeanState,
  ContainerAdapter,
  ContextDefinition,
  ContextOptions,
  InjectionPoint,
  Narrowing,
  SpecBeanOptions,
  Token,
} from '@specbean/beans';

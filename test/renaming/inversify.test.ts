// To run the experiment on inversify 6, name a node_modules that has it in RUNNERS_FROM.
import { code, membersOf, onBothApps } from './containers.js';
import { describeRenaming, installedVersion } from './experiment.js';

const version = installedVersion('inversify');

const INVERSIFY = {
  library: 'inversify',
  supported: '6, 7 from 7.5.2, or 8',
  ...onBothApps(`import { Container } from 'inversify';
    import { inversify } from 'specbean/inversify';
    function make() {
      const container = new Container();
      container.bind('name').toConstantValue('real');
      return container;
    }
    const [booted, existing] = [inversify(make), inversify(make())];`),
};

const quoted = (text: string) => new RegExp(`(?<=['"])${text}(?=['"])`, 'g');

if (version.startsWith('6.'))
  describeRenaming('specs on a copy of inversify 6', {
    ...INVERSIFY,
    packages: version.startsWith('6.0.') ? ['inversify'] : ['inversify', '@inversifyjs/core', '@inversifyjs/common'],
    renames: {
      ...membersOf('Container', '_get', '_planAndResolve', '_middleware', '_activations', '_deactivations'),
      ...membersOf('Container', '_bindingDictionary', '_bindingDictionary._map', '_bindingDictionary.hasKey'),
      ...membersOf('Container', '_metadataReader', '_metadataReader.getConstructorMetadata', 'parent'),
      ...membersOf('Container', '_metadataReader.getPropertiesMetadata', 'options.autoBindInjectable'),
      ...membersOf('Binding', 'constraint', 'clone', 'serviceIdentifier', 'implementationType', 'activated', 'cache'),
      ...membersOf('Binding', 'dynamicValue'),
      'Binding.scope': code('scope'),
      'Binding.onActivation': /(?<=(binding|clone|this|\b[a-z])\.)onActivation\b(?!\((\w+)\)[;}])/g,
      'InstanceBinding.type': 'Instance',
      'ConstantValueBinding.type': 'ConstantValue',
      'DynamicValueBinding.type': 'DynamicValue',
      'FactoryBinding.type': 'Factory',
      'ProviderBinding.type': 'Provider',
      'NextArgs.contextInterceptor': 'contextInterceptor',
      'Request.parentRequest': 'parentRequest',
      ...membersOf('Target', 'matchesTag', 'getCustomTags', 'isNamed'),
      'Target.metadata': /(?<![\w$/'"-]|Reflect\.)metadata(?![\w$/'"-])/g,
      ...membersOf('ConstructorMetadata', 'compilerGeneratedMetadata', 'userGeneratedMetadata'),
      'metadata.inject': /(?<=(= ?|[(,])['"])inject(?=['"][;,])(?!['"], \{)/g,
      'metadata.multi_inject': quoted('multi_inject'),
      'metadata.named': /(?<== ?['"])named(?=['"])/g,
      'metadata.optional': /(?<== ?['"])optional(?=['"])/g,
      'metadata.unmanaged': /(?<== ?['"])unmanaged(?=['"])/g,
      'metadata.post_construct': quoted('post_construct'),
      'metadata.pre_destroy': quoted('pre_destroy'),
      'LazyServiceIdentifier.unwrap': 'unwrap',
    },
  });
else
  describeRenaming('specs on a copy of inversify 8', {
    ...INVERSIFY,
    packages: ['inversify', ...['common', 'container', 'core', 'plugin'].map((name) => `@inversifyjs/${name}`)],
    renames: {
      'Container.register': 'register',
      "Symbol.for('@inversifyjs/plugin/isPlugin')": '@inversifyjs/plugin/isPlugin',
      ...membersOf('PluginContext', 'bindingService', 'activationService', 'deactivationService'),
      ...membersOf('PluginContext', 'planResultCacheService'),
      ...membersOf('bindingService', 'getNonParentBindings', 'getNonParentBoundServices', 'removeAllByServiceId'),
      ...membersOf('bindingService', 'clone'),
      ...membersOf('planResultCacheService', 'clearCache', 'getByServiceIdentifier'),
      ...membersOf('Binding', 'id', 'scope', 'serviceIdentifier', 'implementationType', 'isSatisfiedBy'),
      ...membersOf('Binding', 'cache', 'cache.isRight'),
      'Binding.type': 'Instance',
      'ConstantValueBinding.type': 'ConstantValue',
      'DynamicValueBinding.type': 'DynamicValue',
      'FactoryBinding.type': 'Factory',
      'ServiceRedirectionBinding.targetServiceIdentifier': 'targetServiceIdentifier',
      'ResolvedValueBinding.factory': 'factory',
      'ResolvedValueBinding.metadata.arguments': /(?<=\.)arguments\b|\barguments(?=:)/g,
      'ResolvedValueBinding.metadata.arguments.0.kind': 'kind',
      'BindingConstraints.tags': 'tags',
      'metadata.@inversifyjs/core/classMetadataReflectKey': '@inversifyjs/core/classMetadataReflectKey',
      ...membersOf('ClassMetadata', 'constructorArguments', 'properties', 'lifecycle'),
      ...membersOf('ClassMetadata', 'lifecycle.postConstructMethodNames', 'lifecycle.preDestroyMethodNames'),
      'LazyServiceIdentifier.unwrap': 'unwrap',
    },
  });

import { code, membersOf, onBothApps } from './containers.js';
import { describeRenaming } from './experiment.js';

describeRenaming('specs on a copy of tsyringe', {
  library: 'tsyringe',
  supported: '4, from 4.7',
  ...onBothApps(`import { container } from 'tsyringe';
    import { tsyringe } from 'specbean/tsyringe';
    const make = () => container.createChildContainer().register('name', { useValue: 'real' });
    const [booted, existing] = [tsyringe(make), tsyringe(make())];`),
  renames: {
    'dist/cjs/dependency-container.js': { file: 'dependency-container' },
    'dependency-container.typeInfo': 'typeInfo',
    'Lifecycle.ContainerScoped': 'ContainerScoped',
    ...membersOf('Container', 'resolveRegistration', 'parent', 'disposables', '_registry', '_registry._registryMap'),
    'Container.interceptors': /(?<=this\.)interceptors\b/g,
    'Container.interceptors.preResolution._registryMap': 'preResolution',
    'Container.interceptors.postResolution._registryMap': 'postResolution',
    'Registration.provider.useClass': code('provider'),
    'Registration.options.lifecycle': code('lifecycle'),
    'Registration.instance': /(?<=registration\.)instance\b/g,
    'Interceptor.options.frequency': /(?<=interceptor\.)options\b|\boptions(?=: options)/g,
    'ResolutionContext.scopedResolutions': 'scopedResolutions',
    'TokenDescriptor.token': code('token'),
    'TokenDescriptor.multiple': 'multiple',
    'TransformDescriptor.transform': code('transform'),
    ...membersOf('DelayedConstructor', 'wrap', 'createHandler'),
  },
});

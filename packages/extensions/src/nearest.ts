import type { FeatureModel, SpecModel } from '@specbean/core';

/** A directive of which one holds for each feature: its own, or else that of the most derived class. */
export class Nearest<Setting> {
  readonly #settings = new WeakMap<FeatureModel, { setting: Setting; isOwn: boolean }>();

  /** @param install is called once for a feature; the setting is final when the spec runs. */
  constructor(
    private readonly directive: string,
    private readonly install: (feature: FeatureModel, setting: () => Setting) => void,
  ) {}

  /** Classes are visited base first, and before their features. */
  set(node: SpecModel | FeatureModel, setting: Setting): void {
    const isOwn = !('features' in node);
    for (const feature of 'features' in node ? node.features : [node]) {
      const known = this.#settings.get(feature);
      if (known?.isOwn) throw feature.error(`it has @${this.directive} twice. Keep one.`);
      const entry = Object.assign(known ?? {}, { setting, isOwn });
      this.#settings.set(feature, entry);
      if (!known) this.install(feature, () => entry.setting);
    }
  }
}

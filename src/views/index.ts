export { conformsTo } from './matchers/conforms-to.js';
export type { Matcher } from './matchers/filter.js';
export { inPackage, PackageMatcher } from './matchers/package-matcher.js';
export { TypeMatcher } from './matchers/type-matcher.js';
export { MediatorMapExtension } from './mediator-map-extension.js';
export { MediatorMap } from './mediator-map.js';
export type { MediatorMapping } from './mediator-mapping.js';
export { Mediator } from './mediator.js';
export { ContextView, ViewManager, type ViewChange } from './view-manager.js';

import { isOwnType, nameOf, type Advice } from '../../injector/index.js';

/** What a component lacks is more often a sibling than a service. */
export const siblingAdvice: Advice = (id, name) => {
  if (name !== undefined || (typeof id === 'function' && !isOwnType(id))) return undefined;
  const listed = isOwnType(id) ? 'it' : `one with ${nameOf(id)} in its rules`;
  return `If it is a component, list ${listed} in the template or the entity's components. If it is a service, map it.`;
};

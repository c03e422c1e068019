import { isOnePerTree, type Class } from '../identifier.js';
import { nameOf } from '../names.js';
import { readList } from '../point.js';
import { injectedMethods } from '../decorators.js';
import type { Containers } from './containers.js';
import type { BindingRequest } from './binding-request.js';
import { metadataOf } from './metadata.js';

// Where a rule of inversify's does not hold for a class that the injector builds, or the other way round.

/** For a class that the injector builds, under the identifier that `request` names. */
export function lostWhenBuilt(
  type: Class<unknown>,
  request: BindingRequest,
  containers: Containers,
): string[] {
  const isScoped = metadataOf(type)?.scope === 'Request';
  return [...(isScoped ? ["@injectable('Request')"] : []), ...handlersOf(request, containers)].map(
    (rule) => `${rule} does not apply to ${nameOf(type)}, as the injector builds it. Bind the class instead.`,
  );
}

/** For a value that a mapping or the fallback gives. */
export function lostWhenGiven(request: BindingRequest, containers: Containers): string[] {
  const name = nameOf(request.serviceIdentifier);
  return handlersOf(request, containers).map(
    (rule) => `${rule} does not apply to ${name}, as the injector provides it. Bind it instead.`,
  );
}

function handlersOf({ serviceIdentifier: id }: BindingRequest, { links }: Containers): string[] {
  const has = (service: 'activationService' | 'deactivationService') =>
    links.some(({ bindings }) => [...(bindings.services[service].get(id) ?? [])].length > 0);
  return [
    ...(has('activationService') ? ['container.onActivation()'] : []),
    ...(has('deactivationService') ? ['container.onDeactivation()'] : []),
  ];
}

/** For a class that a container builds. */
export function lostWhenBound(type: Class<unknown>): string[] {
  if (isOnePerTree(type)) return [];
  const isListed = readList(type, () => true)?.length && !metadataOf(type)?.constructorArguments.length;
  const lost = [
    ...(isListed ? ['static inject list'] : []),
    ...(injectedMethods(type.prototype as object).length > 0 ? ['@injectMethod'] : []),
  ];
  return lost.map(
    (rule) => `The container builds ${nameOf(type)}, and ignores its ${rule}. Map the class instead.`,
  );
}

/** For a binding that a mapped class needs, when a bound class has asked for that mapped class. */
export function lostAcrossMirror(request: BindingRequest, mapped: Class<unknown>): string {
  return `The request scope or the constraint of ${nameOf(request.serviceIdentifier)} does not reach past ${nameOf(mapped)}, which is mapped while what needs it is bound. Bind the class instead.`;
}

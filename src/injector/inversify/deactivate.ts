import { isPromise } from '../is-promise.js';
import type { Destruction } from '../singletons.js';
import type { Bindings } from './bindings.js';
import { metadataOf } from './metadata.js';

/**
 * Takes each built singleton out of a container, with what inversify would call for it, in inversify's order.
 * `unbindAll` refuses an asynchronous handler, and `unbindAllAsync` holds back a synchronous one's failure
 * until the context is gone. Either stops at the first failure.
 */
export function takeSingletons(bindings: Bindings): Destruction[] {
  const { bindingService, deactivationService } = bindings.services;
  const all = [...bindingService.getNonParentBoundServices()].flatMap((id) => bindings.of(id, 'own'));
  return all.flatMap((binding) => {
    const { scope, cache, serviceIdentifier, implementationType: type, onDeactivation } = binding;
    if (scope !== 'Singleton' || !cache?.isRight) return [];
    binding.cache = { isRight: false };
    const hooks = (type && metadataOf(type)?.lifecycle.preDestroyMethodNames) ?? [];
    const handlers = [
      ...(deactivationService.get(serviceIdentifier) ?? []),
      ...(onDeactivation ? [onDeactivation] : []),
      ...Array.from(
        hooks,
        (key) => (value: unknown) => (value as Record<PropertyKey, () => unknown>)[key]?.(),
      ),
    ];
    const destroy: Destruction['destroy'] = (report) => {
      const start = (value: unknown) => callInTurn(handlers, value, report);
      if (isPromise(cache.value)) cache.value.then(start, report);
      else start(cache.value);
    };
    return { culprit: type ?? serviceIdentifier, destroy };
  });
}

function callInTurn(
  [handler, ...rest]: readonly ((value: unknown) => unknown)[],
  value: unknown,
  report: (error: unknown) => void,
): void {
  if (!handler) return;
  const goOn = () => callInTurn(rest, value, report);
  try {
    const result = handler(value);
    if (isPromise(result)) return void Promise.resolve(result).then(undefined, report).finally(goOn);
  } catch (error) {
    report(error);
  }
  goOn();
}

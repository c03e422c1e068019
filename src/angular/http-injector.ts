import type { HttpClient } from '@angular/common/http';
import { DOCUMENT, type EnvironmentInjector } from '@angular/core';

/**
 * The injector that made a client. The field is private, but a transport may be made where `inject` does not
 * work. A client that was built on a bare backend has none, and no transfer cache or server URLs either.
 */
export function injectorOf(http: HttpClient): EnvironmentInjector | undefined {
  const { injector } = (Reflect.get(http, 'handler') ?? {}) as { injector?: EnvironmentInjector };
  return injector?.destroyed ? undefined : injector;
}

/** On a server, the URL that a browser would resolve relative ones against in the page being rendered. */
export function renderedPage(injector: EnvironmentInjector | undefined): string | undefined {
  const page = injector?.get(DOCUMENT, null);
  if (!page || page === globalThis.document || !/^https?:/.test(page.URL)) return undefined;
  // The server's DOM has no `baseURI`.
  return new URL(page.querySelector('base[href]')?.getAttribute('href') ?? '', page.URL).href;
}

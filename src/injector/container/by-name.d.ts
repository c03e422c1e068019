// Types the import of this folder by the package's name, which otherwise resolves only once dist/ is built.
declare module 'rxlegs/injector/container' {
  export const createContainer: typeof import('./index.js').createContainer;
}

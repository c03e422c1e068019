// Gives Jest this folder's Angular in place of the root's.
module.exports = (path, options) =>
  options.defaultResolver(path, path.startsWith('@angular/') ? { ...options, basedir: __dirname } : options);

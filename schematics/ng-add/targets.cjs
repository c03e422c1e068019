const SLIM = 'rxlegs-slim';
/** What inversify's decorators and `rxlegs/entities` bring. Angular warns of each one that is not listed. */
const COMMON_JS = ['reflect-metadata', '@rgrove/parse-xml'];

/** Sets `rxlegs-slim` for a project's build and dev server, and allows the CommonJS modules. */
exports.configureTargets = ({ targets }, logger) => {
  const build = targets.get('build');
  if (!build) return;
  build.options ??= {};
  for (const options of settingsOf(build, 'allowedCommonJsDependencies')) {
    for (const name of COMMON_JS) add(options, 'allowedCommonJsDependencies', name);
  }
  if (!/^@angular(\/build|-devkit\/build-angular):application$/.test(build.builder)) {
    logger.warn(`${SLIM} was not set: it needs Angular's application builder, not ${build.builder}.`);
    return;
  }
  setConditions(build);
  for (const target of targets.values()) if (target.builder.endsWith(':dev-server')) stopPrebundling(target);
  logger.info(
    `The condition ${SLIM} in angular.json keeps inversify out of your bundle. Remove it only if you use injector.container.`,
  );
};

/** `conditions` replaces Angular's defaults, and one of those depends on `optimization`. */
function setConditions(build) {
  const own = build.options.conditions;
  for (const options of settingsOf(build, 'conditions', ...(own ? [] : ['optimization']))) {
    const { optimization = true } = options;
    const isOptimized = typeof optimization === 'object' ? optimization.scripts !== false : optimization;
    options.conditions ??= ['module', isOptimized ? 'production' : 'development'];
    add(options, 'conditions', SLIM);
  }
}

/** Vite would prebundle rxlegs without the condition, so development would differ from production. */
function stopPrebundling(server) {
  server.options ??= {};
  for (const options of settingsOf(server, 'prebundle')) {
    if (options.prebundle === false) continue;
    if (typeof options.prebundle !== 'object') options.prebundle = {};
    add(options.prebundle, 'exclude', 'rxlegs');
  }
}

/** A target's options, and those configurations that override one of the keys. The others inherit. */
function settingsOf({ options, configurations = {} }, ...keys) {
  return [
    options,
    ...Object.values(configurations).filter((each) => keys.some((key) => each[key] !== undefined)),
  ];
}

function add(options, key, value) {
  const list = options[key] ?? [];
  if (!list.includes(value)) options[key] = [...list, value];
}

// CommonJS, since the Angular CLI loads a schematic with `require`. The CLI also brings these two packages.
/* eslint-disable @typescript-eslint/no-require-imports */
const { chain, SchematicsException } = require('@angular-devkit/schematics');
const utility = require('@schematics/angular/utility');
const { peerDependencies, peerDependenciesMeta } = require('../../package.json');
const { configureTargets } = require('./targets.cjs');

/** Installs the peers, provides a root context and sets up the build. A second run changes nothing. */
exports.ngAdd = (options) => async (tree) => {
  const [name, project] = applicationOf(await utility.readWorkspace(tree), options.project);
  return chain([
    ...missingPeers(tree).map((peer) => utility.addDependency(peer, peerDependencies[peer])),
    ...(providesRxlegs(tree, project) ? [] : [addProvider(name)]),
    (_tree, { logger }) =>
      utility.updateWorkspace(({ projects }) => configureTargets(projects.get(name), logger)),
  ]);
};

function applicationOf({ projects }, name) {
  const applications = [...projects].filter(([, { extensions }]) => extensions.projectType === 'application');
  const fitting = applications.filter(([each]) => name === undefined || each === name);
  if (fitting.length === 1) return fitting[0];
  const names = applications.map(([each]) => each).join(', ');
  throw new SchematicsException(
    (name === undefined ? 'rxlegs is added to one application. ' : `"${name}" is not an application. `) +
      (names ? `Give --project one of: ${names}.` : 'Make one with ng generate application.'),
  );
}

function missingPeers(tree) {
  const { dependencies, devDependencies } = tree.readJson('/package.json');
  const listed = { ...dependencies, ...devDependencies };
  return Object.keys(peerDependencies).filter(
    (peer) => !peerDependenciesMeta[peer]?.optional && !listed[peer],
  );
}

/** Whether the application's own providers have it. A route's or a test's is no root context. */
function providesRxlegs(tree, { root, sourceRoot = `${root}/src` }) {
  let isProvided = false;
  tree.getDir(sourceRoot).visit((path) => {
    if (!path.endsWith('.ts') || path.endsWith('.spec.ts')) return;
    const code = tree.readText(path).replace(/^\s*(\/\/|\/?\*).*/gm, '');
    const isRoot = /ApplicationConfig\b|\bappConfig\s*=|bootstrapApplication\(|\bbootstrap\s*:/.test(code);
    isProvided ||= isRoot && /\bprovideRxlegs\(/.test(code);
  });
  return isProvided;
}

function addProvider(name) {
  return utility.addRootProvider(
    name,
    ({ code, external }) => code`${external('provideRxlegs', 'rxlegs/angular')}()`,
  );
}

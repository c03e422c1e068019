// A folder imports only from the floors beneath it. docs/architecture.md says why.
const floors = [
  ['injector', 'task', 'operators', 'text'],
  ['signals'],
  ['run'],
  ['commands'],
  ['macros', 'rest', 'pool'],
  ['undo'],
  ['context'],
  ['views', 'entities', 'durable'],
  ['angular', 'inspect'],
  ['testing'],
];

const only = (folder, allowed) => ({
  name: `${folder}-imports`,
  severity: 'error',
  from: { path: `^src/${folder}/` },
  to: { path: '^src/', pathNot: `^src/(${[folder, ...allowed].join('|')})/` },
});

export default {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: { path: '^src/' },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    { name: 'resolvable', severity: 'error', from: {}, to: { couldNotResolve: true } },
    ...floors.flatMap((folders, floor) =>
      folders.map((folder) =>
        only(folder, folder === 'rest' ? ['task', 'operators', 'text'] : floors.slice(0, floor).flat()),
      ),
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};

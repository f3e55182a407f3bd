// A folder of src imports only from the folders before it in this list.
const layers = [
  'support',
  'numerics',
  'symbolic',
  'kernels',
  'parallel',
  'algebra',
  'geometry',
  'mesh',
  'forms',
  'space',
  'solver',
  'schema',
  'physics',
  'problem',
  'gaps',
  'motion',
  'remap',
  'slab',
  'bodies',
  'case',
  'output',
  'measure',
  'simulation',
  'inspection',
  'accuracy',
  'session',
  'library',
  'cli',
];

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `${layer}-imports-one-way`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: `^src/(${layers.slice(index + 1).join('|')})/` },
    })),
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};

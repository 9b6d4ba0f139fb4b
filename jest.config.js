export default {
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }] },
  // Tests wait on conditions; this only ends one whose condition never comes.
  testTimeout: 90_000,
  // More than a small machine has cores, because many tests spend their time waiting for a lease or a retry.
  maxWorkers: 4,
  // Node frees a worker's heap as it exits. After some twenty files, that outlasts the half second that Jest allows.
  workerGracefulExitTimeout: 5000,
  // Jest keeps the modules of every file that a worker has run. A large heap slows each collection and each child process.
  workerIdleMemoryLimit: '400MB',
  testEnvironment: '<rootDir>/test/support/environment.js',
  testSequencer: '<rootDir>/test/support/sequencer.js',
};

// npm runs this before it packs docgate or installs it from git, and those need a build with the library's types.
// It also runs it after an install within the checkout, where the sources may be absent and scripts/setup.sh builds.
import { execSync } from 'node:child_process';

const { npm_command: command, npm_config_local_prefix: project, npm_config_global: global } = process.env;
const installsOwnModules = project === process.cwd() && !global && !['pack', 'publish', 'link'].includes(command);

if (!installsOwnModules) execSync('npm run --silent build && npm run --silent build:types', { stdio: 'inherit' });

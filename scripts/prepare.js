// npm runs this on an install from a git URL, before `npm pack`, and after any install in a checkout.
// There is nothing to build where only the dependencies are being installed, as in the Dockerfile.
import { existsSync } from 'node:fs';

if (existsSync('src') && existsSync('node_modules/typescript')) await import('./build.js');

// Prints a key set and some tokens of each caller as JSON, for the Python harness: node print.js CALLERS TOKENS_EACH
import { Issuer } from './issuer.js';

const [callers, each] = process.argv.slice(2).map(Number);
const issuer = new Issuer();
const tokens = Array.from({ length: callers }, (_, caller) => Array.from({ length: each }, () => issuer.token(`caller-${caller}`)));
console.log(JSON.stringify({ jwks: issuer.jwks, tokens }));

import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { InputError } from '../base/errors.js';
import { note } from './print.js';

/** Asks twice at a terminal, showing nothing. Otherwise it is the first line of standard input. Never a flag, which others could see. */
export async function askSecret(): Promise<string> {
  const terminal = process.stdin.isTTY === true;
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output, terminal, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (terminal) process.stderr.write(prompt);
    const { value, done } = await lines.next();
    if (terminal) note('');
    if (done) throw new InputError('No secret was given. Type it at a terminal, or pipe it in.');
    return value.replace(/^\ufeff/, '');
  };
  try {
    const secret = await ask('Secret: ');
    if (terminal && (await ask('Again: ')) !== secret) throw new InputError('The two differ. Nothing was changed.');
    return secret;
  } finally {
    reader.close();
  }
}

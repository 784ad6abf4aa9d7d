/**
 * node-opcua prints warnings on standard output, where our results go. The first comes just after it has loaded, so
 * whoever loads it imports this file too.
 */
import { format, stripVTControlCharacters } from 'node:util';
import { setErrorLogger, setWarningLogger } from 'node-opcua-client';
import type { Log } from '../../base/log.js';

let libraryLog: Log | undefined;
for (const setLogger of [setWarningLogger, setErrorLogger])
  setLogger((_context, ...parts) => libraryLog?.debug(stripVTControlCharacters(format(...parts))));

export function logLibraryTo(log: Log): void {
  libraryLog = log;
}

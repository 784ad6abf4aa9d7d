/** Plain and JSON payloads. */
import { messageOf } from '../../base/errors.js';
import { unzip } from '../common/unzip.js';
import { quoted } from '../common/wording.js';

const MAX_PAYLOAD_BYTES = 1024 * 1024;
export const MAX_NESTING = 64;

/** What C, Python and Arduino print for a failed sensor. It is not JSON, but the rest of the message is sound. */
const STRING_OR_NON_NUMBER =
  /("(?:\\.|[^"\\])*"?)|[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?|none|ovf|undefined|1\.#\w+)|(?<=:)(?=\s*[,}])/gis;

/** Why a payload can't be used. It is no Error, because a flood of bad payloads must stay cheap. */
export class Unusable {
  readonly why: string;

  constructor(why: string) {
    this.why = why;
  }
}

function nestsTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length && depth <= MAX_NESTING; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
  }
  return depth > MAX_NESTING;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(STRING_OR_NON_NUMBER, (_, string) => string ?? 'null'));
  }
}

function parseText(payload: Buffer): unknown {
  // Firmware in C often sends the string's closing zero. `trim` also takes off a byte order mark.
  const text = payload.toString('utf8', 0, payload.length - (payload[payload.length - 1] === 0 ? 1 : 0)).trim();
  if (text === '') return new Unusable('the payload is empty');
  if (!'{["'.includes(text.charAt(0)))
    return text === 'true' || text === 'false' || text === 'null' ? JSON.parse(text) : text;
  if (text.length > 2 * MAX_NESTING && nestsTooDeep(text))
    return new Unusable(`the payload nests more than ${MAX_NESTING} levels deep`);
  try {
    return parseJson(text);
  } catch {
    return new Unusable(`the payload ${quoted(text)} is not valid JSON`);
  }
}

/** What a payload holds: its JSON value, or else its text. */
export function parsePayload(payload: Buffer): unknown {
  if (payload.length > MAX_PAYLOAD_BYTES)
    return new Unusable(`the payload has ${payload.length} bytes; the limit is 1 MiB`);
  if (payload[0] !== 0x1f || payload[1] !== 0x8b) return parseText(payload);
  try {
    return parseText(unzip(payload, MAX_PAYLOAD_BYTES));
  } catch (error) {
    return new Unusable(`the payload is compressed, and ${messageOf(error)}`);
  }
}

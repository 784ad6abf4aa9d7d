// Writes config/plant.schema.json and docs/plant-file.md from the plant file's schema. With --check, it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { z } from 'zod';
import { DIMENSIONS, unitSymbols } from '../dist/base/units.js';
import { plantSchema } from '../dist/plant/schema/plant.js';
import { outlineOf } from '../dist/plant/yaml/outline.js';

const INTRODUCTION = `# The plant file

This page is generated from the schema by \`npm run reference\`. \`steamloss init\` writes a file to start from, and
\`steamloss check\` lists the mistakes in one, up to 20 at a time, each with its line and a remedy.

- A quantity carries its [unit](#units), metric or US: \`2990 m\`, \`10 barg\`, \`250 °C\` or \`250 degC\`, \`40 t/h\`.
  Plain \`bar\` and \`psi\` are refused, because they could be gauge or absolute.
- Wherever a tag is expected, a quantity gives a constant.
- \`\${NAME}\` reads an environment variable, and \`$\${NAME}\` is that text itself.
- An unknown key is an error. Relative paths start from the plant file's folder.
- The [glossary](glossary.md) explains the words, and [networks and meters](networks.md) has examples.
- An id has up to 64 letters, digits, \`_\`, \`.\` or \`-\`.

For completion in an editor that uses the YAML language server, start the file with the path of
[the JSON Schema](../config/plant.schema.json):

    # yaml-language-server: $schema=node_modules/steamloss/config/plant.schema.json
`;

const schema = {
  title: 'A steamloss plant file',
  ...z.toJSONSchema(plantSchema(outlineOf({})), { io: 'input', target: 'draft-7', unrepresentable: 'any' }),
};

const variantsOf = (node) => (node.anyOf ?? node.oneOf)?.flatMap(variantsOf) ?? [node];

/** The mappings that a key's value may be or hold, each with its path. */
function mappingsIn(node, path) {
  return variantsOf(node).flatMap((variant) => {
    if (variant.items) return mappingsIn(variant.items, `${path}[]`);
    if (typeof variant.additionalProperties === 'object')
      return mappingsIn(variant.additionalProperties, `${path}.NAME`);
    return variant.properties ? [{ path, node: variant }] : [];
  });
}

const headings = new Map();
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

/** A mapping that occurs in several places is described once. Returns a link to it. */
function linkTo({ path, node }, queue) {
  const { description: _description, default: _default, ...shape } = node;
  const key = JSON.stringify(shape);
  if (!headings.has(key)) {
    const [name, only] = Object.entries(node.properties).find(([, property]) => property.const) ?? [];
    headings.set(key, name ? `${path} of ${name} ${only.const}` : path);
    queue.push({ path, node, heading: headings.get(key) });
  }
  return `[${headings.get(key)}](#${anchorOf(headings.get(key))})`;
}

function describe({ path, node, heading }) {
  const queue = [];
  const rows = Object.entries(node.properties).map(([key, property]) => {
    const choices = variantsOf(property.items ?? property)
      .flatMap((variant) => variant.enum ?? variant.const ?? [])
      .filter((choice) => !['true', 'false'].includes(choice));
    const links = mappingsIn(property, path ? `${path}.${key}` : key).map((mapping) => linkTo(mapping, queue));
    const meaning = [
      property.description,
      choices.length > 0 && `Write ${choices.map((choice) => `\`${choice}\``).join(', ')}.`,
      links.length > 0 && `See ${links.join(', ')}.`,
    ];
    const byDefault =
      typeof property.default === 'object' || property.default === undefined ? '' : `\`${property.default}\``;
    return `| \`${key}\` | ${node.required?.includes(key) ? 'required' : byDefault} | ${meaning.filter(Boolean).join(' ').replaceAll('|', '\\|')} |`;
  });
  return [
    `## ${heading}\n\n| Key | Default | Meaning |\n|---|---|---|\n${rows.join('\n')}\n`,
    ...queue.flatMap(describe),
  ];
}

const units = DIMENSIONS.map(
  (dimension) =>
    `| ${dimension} | ${unitSymbols(dimension)
      .map((symbol) => `\`${symbol}\``)
      .join(' ')} |`,
);
const page = [
  INTRODUCTION,
  ...describe({ path: '', node: schema, heading: 'Top level' }),
  `## Units\n\n| Quantity | Units |\n|---|---|\n${units.join('\n')}\n`,
];

for (const [path, text] of [
  ['config/plant.schema.json', `${JSON.stringify(schema, null, 1)}\n`],
  ['docs/plant-file.md', page.join('\n')],
]) {
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== text)
    throw new Error(`${path} is out of date. Run "npm run reference".`);
}

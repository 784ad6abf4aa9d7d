/** The options that settle what a table leaves in doubt. Commands that read tables share them. */
import { Option } from 'commander';
import { DATE_ORDERS } from '../tables/dates.js';
import { DECIMAL_MARKS } from '../tables/numbers.js';

export const dateOrderOption = (): Option =>
  new Option('--date-order <order>', 'the order of day, month and year in dates such as 01/02/2026').choices(
    DATE_ORDERS,
  );

export const decimalOption = (): Option =>
  new Option('--decimal <mark>', 'the decimal mark in numbers such as 1,234').choices(DECIMAL_MARKS);

export const encodingOption = (): Option =>
  new Option('--encoding <name>', 'the code page of a file that is not in Unicode, such as windows-1251');

export const sheetOption = (): Option => new Option('--sheet <name>', 'the sheet of a workbook to read');

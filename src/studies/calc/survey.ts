import type { YamlFile } from '../../plant/yaml-file.js';
import type { Calculation } from './calculator.js';

export function calculateSurvey(file: YamlFile): Calculation {
  throw file.errorFor([{ path: ['calculate'], message: 'This calculator is not available.' }]);
}

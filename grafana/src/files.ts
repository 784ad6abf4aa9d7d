import { alerts } from './alerts.js';
import { calibration } from './calibration.js';
import { energy } from './energy.js';
import { line } from './line.js';
import { overview } from './overview.js';

/** What `node grafana/generate.js` writes, by its path under grafana/. */
export const FILES: Record<string, object> = {
  'dashboards/overview.json': overview,
  'dashboards/line.json': line,
  'dashboards/calibration.json': calibration,
  'dashboards/energy.json': energy,
  'provisioning/alerting/steamloss.json': alerts,
};

import { type FastifyInstance, fastify } from 'fastify';
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod';
import { MINUTE_MS } from '../base/time.js';
import { addGuards } from './access/guards.js';
import { API_ROOT, type Api, FILE_TYPE } from './common/api.js';
import type { ApiContext } from './common/context.js';
import { errorHandler, HttpError } from './common/errors.js';
import { type GetPresent, watchPresent } from './common/present.js';
import { type GetReadings, watchTags } from './common/readings.js';
import { addMetrics } from './metrics.js';
import { addOpenApi } from './openapi.js';
import { page } from './page.js';
import { alarmRoutes } from './routes/alarms.js';
import { calcRoutes } from './routes/calc.js';
import { calibrationRoutes } from './routes/calibration.js';
import { evidenceRoutes } from './routes/evidence.js';
import { fitRoutes } from './routes/fits.js';
import { healthRoutes } from './routes/health.js';
import { heatRoutes } from './routes/heat.js';
import { lineRoutes } from './routes/lines.js';
import { meterRoutes } from './routes/meters.js';
import { networkRoutes } from './routes/network.js';
import { overviewRoutes } from './routes/overview.js';
import { reportRoutes } from './routes/reports.js';
import { retrofitRoutes } from './routes/retrofit.js';
import { sessionRoutes } from './routes/session.js';
import { siteRoutes } from './routes/site.js';
import { surveyRoutes } from './routes/surveys.js';
import { tagRoutes } from './routes/tags.js';
import { trendRoutes } from './routes/trend.js';
import { windowRoutes } from './routes/windows.js';
import { readTls } from './tls.js';

const BODY_LIMIT_BYTES = 64 * 1024;

/** Builds the server without listening. */
export async function buildApp(context: ApiContext): Promise<FastifyInstance> {
  const { plant } = context;
  const onError = errorHandler(context);
  const app = fastify({
    https: readTls(plant),
    trustProxy: plant.http.proxy?.addresses ?? false,
    forceCloseConnections: true,
    bodyLimit: BODY_LIMIT_BYTES,
    requestTimeout: 5 * MINUTE_MS,
    routerOptions: { maxParamLength: 2000, ignoreTrailingSlash: true },
    frameworkErrors: onError,
  }) as unknown as FastifyInstance;
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler).setErrorHandler(onError);
  app.setNotFoundHandler(({ method }) => {
    throw new HttpError(404, `There is nothing to ${method} at this path. ${API_ROOT}/openapi.json lists the routes.`);
  });
  // A form on another site can send plain text without asking first.
  app.removeContentTypeParser('text/plain');
  app.addContentTypeParser(FILE_TYPE, { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  addGuards(app, context);
  await addOpenApi(app);
  await app.register(page);
  const present = watchPresent(context);
  const readings = watchTags(context, present);
  addMetrics(app, context, present, readings);
  await app.register(async (api: Api) => addRoutes(api, context, present, readings), { prefix: API_ROOT });
  return app;
}

function addRoutes(api: Api, context: ApiContext, present: GetPresent, readings: GetReadings): void {
  healthRoutes(api, context);
  sessionRoutes(api, context);
  siteRoutes(api, context);
  const refreshOverview = overviewRoutes(api, context, present);
  lineRoutes(api, context, present);
  networkRoutes(api, context, present);
  trendRoutes(api, context);
  heatRoutes(api, context);
  calibrationRoutes(api, context);
  fitRoutes(api, context);
  windowRoutes(api, context);
  alarmRoutes(api, context, refreshOverview);
  evidenceRoutes(api, context);
  meterRoutes(api, context);
  tagRoutes(api, context, readings);
  reportRoutes(api, context);
  surveyRoutes(api, context);
  retrofitRoutes(api, context);
  calcRoutes(api, context);
}

import type { Service, ServiceContext } from './service.js';

export async function createServices(context: ServiceContext): Promise<Service[]> {
  const modules = [
    await import('./pipeline/supervision-service.js'),
    await import('./outputs/notifications/service.js'),
    await import('./report/service.js'),
    ...(context.plant.influx ? [await import('./outputs/influx-writer.js')] : []),
  ];
  return modules.flatMap(({ services }) => services(context));
}

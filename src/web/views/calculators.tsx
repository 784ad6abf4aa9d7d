import type { VNode } from 'preact';
import { Empty, Page } from '../components/layout.js';
import type { ViewProps } from '../router.js';

export function CalculatorsView(_props: ViewProps): VNode {
  return (
    <Page title="Calculators">
      <Empty>Not available.</Empty>
    </Page>
  );
}

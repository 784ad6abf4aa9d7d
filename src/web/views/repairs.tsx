import type { VNode } from 'preact';
import { Empty, Page } from '../components/layout.js';
import type { ViewProps } from '../router.js';

export function RepairsView(_props: ViewProps): VNode {
  return (
    <Page title="Repairs">
      <Empty>Not available.</Empty>
    </Page>
  );
}

import type { VNode } from 'preact';
import { Empty, Page } from '../components/layout.js';
import type { ViewProps } from '../router.js';

export function ReportsView(_props: ViewProps): VNode {
  return (
    <Page title="Reports">
      <Empty>Not available.</Empty>
    </Page>
  );
}

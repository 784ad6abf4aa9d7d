import type { VNode } from 'preact';
import { Empty, Page } from '../components/layout.js';
import type { ViewProps } from '../router.js';

export function SurveysView(_props: ViewProps): VNode {
  return (
    <Page title="Surveys">
      <Empty>Not available.</Empty>
    </Page>
  );
}

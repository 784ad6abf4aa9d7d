import {
  type ClientSession,
  type ClientSessionPublishService,
  PublishRequest,
  type PublishResponse,
} from 'node-opcua-client';

const REQUESTS_AHEAD = 3;
/** The watchdog ends a silent link long before this. */
const PUBLISH_TIMEOUT_MS = 600_000;

/** Keeps Publish requests waiting at the server, and hands on the answers in order. */
export class Publisher {
  readonly #session: ClientSession;
  readonly #signal: AbortSignal;
  readonly #onResponse: (response: PublishResponse) => void;
  readonly #onFailure: (error: unknown) => void;
  #acknowledgements: { subscriptionId: number; sequenceNumber: number }[] = [];
  #waiting = 0;

  constructor(
    session: ClientSession,
    signal: AbortSignal,
    onResponse: (response: PublishResponse) => void,
    onFailure: (error: unknown) => void,
  ) {
    this.#session = session;
    this.#signal = signal;
    this.#onResponse = onResponse;
    this.#onFailure = onFailure;
  }

  /** Call it for each new subscription. */
  widen(): void {
    do this.#ask();
    while (this.#waiting < REQUESTS_AHEAD && !this.#signal.aborted);
  }

  #ask(): void {
    const request = new PublishRequest({
      requestHeader: { timeoutHint: PUBLISH_TIMEOUT_MS },
      subscriptionAcknowledgements: this.#acknowledgements,
    });
    this.#acknowledgements = [];
    this.#waiting++;
    (this.#session as ClientSession & ClientSessionPublishService).publish(request, (error, response) => {
      this.#waiting--;
      if (this.#signal.aborted) return;
      try {
        if (response && !error) this.#answered(response);
        else if (/BadTimeout/.test(error?.message ?? '')) this.#ask();
        else if (this.#waiting === 0 || !/BadTooManyPublishRequests/.test(error?.message ?? '')) throw error;
      } catch (failure) {
        this.#onFailure(failure);
      }
    });
  }

  #answered(response: PublishResponse): void {
    const { sequenceNumber, notificationData } = response.notificationMessage;
    if (notificationData?.length)
      this.#acknowledgements.push({ subscriptionId: response.subscriptionId, sequenceNumber });
    this.#ask();
    this.#onResponse(response);
  }
}

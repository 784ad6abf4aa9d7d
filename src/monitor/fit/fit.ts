import { iso } from '../../base/time.js';

export const SITE_SCOPE = 'site';

export type Interval = [low: number, high: number];

/** Kostov's fourth stage: the scatter of Reynolds-number classes about the fit, against the scatter within them. */
export interface Adequacy {
  f: number;
  p: number;
  adequate: boolean;
}

/** A fit of Nu = c·Re^m·εψ. The numbers are null when there was too little to fit; `reasons` says why. */
export interface Fit {
  id: string;
  /** A line's id, or `site`. */
  scope: string;
  atMs: number;
  method: 'log-linear' | 'robust';
  /** How many windows went in. */
  n: number;
  c: number | null;
  m: number | null;
  /** 95 %. */
  cInterval: Interval | null;
  /** 95 %; null when m was held. */
  mInterval: Interval | null;
  mStandardError: number | null;
  /** Nu is best known at this Reynolds number. */
  rePivot: number | null;
  /** The 95 % half-width of ln Nu at `rePivot`. Elsewhere, add that of m times ln(Re / rePivot) in quadrature. */
  nuUncertainty: number | null;
  r2: number | null;
  reMin: number | null;
  reMax: number | null;
  adequacy: Adequacy | null;
  accepted: boolean;
  reasons: string[];
}

export function fitId(scope: string, atMs: number): string {
  return `${scope}@${iso(atMs)}`;
}

export function emptyFit(scope: string, atMs: number, method: Fit['method'], n: number, reasons: string[]): Fit {
  return {
    id: fitId(scope, atMs),
    scope,
    atMs,
    method,
    n,
    c: null,
    m: null,
    cInterval: null,
    mInterval: null,
    mStandardError: null,
    rePivot: null,
    nuUncertainty: null,
    r2: null,
    reMin: null,
    reMax: null,
    adequacy: null,
    accepted: false,
    reasons,
  };
}

export type FitRecord = Omit<Fit, 'atMs'> & { at: string };

export function fitRecord({ id, scope, atMs, ...rest }: Fit): FitRecord {
  return { id, scope, at: iso(atMs), ...rest };
}

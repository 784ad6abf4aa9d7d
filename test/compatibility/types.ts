/** A program written against the released library must still compile. `npm run typecheck` fails here if it wouldn't. */
import type * as Now from '../../src/index.js';
import type * as Released from './released.js';

/** With every optional key made required, since otherwise one could vanish unnoticed. */
type Whole<Type> = Type extends (...args: never[]) => unknown
  ? Type
  : Type extends object
    ? { [Key in keyof Type]-?: Whole<Type[Key]> }
    : Type;

type Fits<Value extends Place, Place> = [Value, Place];

/** What a program reads must hold all that it held, with no new case. */
type Read<Now, Released> = [Now, Whole<Now>] extends [Released, Whole<Released>] ? true : false;
/** What a program also makes must need nothing new. */
type Made<Now, Released> = [Released] extends [Now] ? Read<Now, Released> : false;
type Kept<Check extends true> = Check;

export type Library = [
  Fits<typeof Now, typeof Released>,
  Kept<Made<Now.Conductivity, Released.Conductivity>>,
  Kept<Made<Now.Layer, Released.Layer>>,
  Kept<Made<Now.Correlation, Released.Correlation>>,
  Kept<Made<Now.Exposure, Released.Exposure>>,
  Kept<Made<Now.Buried, Released.Buried>>,
  Kept<Made<Now.Duct, Released.Duct>>,
  Kept<Made<Now.Laying, Released.Laying>>,
  Kept<Made<Now.PipeSection, Released.PipeSection>>,
  Kept<Made<Now.ReturnPipe, Released.ReturnPipe>>,
  Kept<Made<Now.SurfaceLoss, Released.SurfaceLoss>>,
  Kept<Made<Now.Surroundings, Released.Surroundings>>,
  Kept<Made<Now.Supports, Released.Supports>>,
  // Only a program makes a case, so it may name a further calculator.
  Fits<Released.Case, Now.Case>,
  Kept<Read<Now.AirProperties, Released.AirProperties>>,
  Kept<Read<Now.Convection, Released.Convection>>,
  Kept<Read<Now.SectionLoss, Released.SectionLoss>>,
  Kept<Read<Now.FluidState, Released.FluidState>>,
  Kept<Read<Now.NoState, Released.NoState>>,
  Kept<Read<Now.Material, Released.Material>>,
  Kept<Read<Now.Results, Released.Results>>,
  Kept<Read<Now.LossResult, Released.LossResult>>,
  Kept<Read<Now.ModernisationResult, Released.ModernisationResult>>,
  Kept<Read<Now.SteamResult, Released.SteamResult>>,
  Kept<Read<Now.SurveyResult, Released.SurveyResult>>,
  Kept<Read<Now.ThicknessResult, Released.ThicknessResult>>,
];

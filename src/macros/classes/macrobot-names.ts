import type { Command } from '../../run/index.js';

/** RobotlegsJS's name for {@link Command}. It takes any payload unless it says which. */
export type ICommand<P = never, R = unknown> = Command<P, R>;

/** RobotlegsJS's name for a guard that is an object or a class. */
export interface IGuard<P = never> {
  /** Whether the command may run. */
  approve(payload: P): boolean;
}

/** RobotlegsJS's name for a hook that is an object or a class. */
export interface IHook<P = never> {
  /** Runs after the command is built and before it executes. */
  hook(payload: P): void;
}

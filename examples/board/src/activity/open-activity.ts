import { distinctUntilChanged, filter, map } from 'rxjs';
import { Context, inject, Signal } from 'rxlegs';
import { JsonClient } from 'rxlegs/rest';
import { Mediator, MediatorMap, MediatorMapExtension, ViewManager } from 'rxlegs/views';
import { BoardModel } from '../board-model.js';
import type { Activity } from '../types.js';
import { ActivityPanel } from './activity-panel.js';

class Refresh extends Signal {}
class ActivityLoaded extends Signal<Activity[]> {}

class LoadActivity {
  @inject(JsonClient) api!: JsonClient;
  @inject(ActivityLoaded) loaded!: ActivityLoaded;
  execute() {
    return this.api.get<Activity[]>('/activity').pipe(map((entries) => this.loaded.dispatch(entries)));
  }
}

class ActivityMediator extends Mediator<ActivityPanel> {
  @inject(BoardModel) board!: BoardModel;

  initialize(panel: ActivityPanel) {
    const saved$ = this.board.unsentCount$.pipe(
      distinctUntilChanged(),
      filter((count) => count === 0),
    );
    this.addContextListener(ActivityLoaded, (entries) => panel.showActivity(entries));
    this.listen(this.board.lanes$, (lanes) => panel.showProgress(lanes));
    this.listen(saved$, () => this.dispatch(Refresh));
  }
}

/** The panel has a child context: it uses the board's services, and its own mappings go when it closes. */
export function openActivity(parent: Context, where: Element): () => void {
  const context = new Context({ parent }).install(MediatorMapExtension);
  context.commands.map(Refresh).toCommand(LoadActivity).withConcurrency('switch');
  context.injector.get(MediatorMap).map(ActivityPanel).toMediator(ActivityMediator);

  const panel = where.appendChild(new ActivityPanel());
  context.injector.get(ViewManager).addContainer(panel);
  context.after('destroy', () => panel.remove());
  return () => void context.destroy();
}

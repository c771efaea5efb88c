package dev.nyala.node;

/** What a development chain does otherwise than an ordinary node. No option leads here: only {@code nyala dev} passes another. */
public interface Mode {
  Mode ORDINARY = new Mode() {};

  default InstantSource clock() { return InstantSource.system(); }

  default Engine engine(FeatureCatalog features) { return Engines.of(features, ExecutionClock.system()); }

  default SafetyStore safety(Folders folders) { return new SafetyFile(folders.safetyFile()); }

  default BlockMaker producer(Chain chain, TransactionPool pool, ProductionSetup setup) {
    return new Producer(chain, pool, setup.producer(), setup.options());
  }

  /** The node has caught up and produces. Called on the thread that runs it. */
  default void onStarted(Parts parts, List<Route> routes, Consumer<Route> onRequest) {}
}

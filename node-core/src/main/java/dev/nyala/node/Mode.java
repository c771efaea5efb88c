package dev.nyala.node;

import dev.nyala.chain.consensus.voting.SafetyFile;
import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.Engines;
import dev.nyala.chain.execution.ExecutionClock;
import dev.nyala.chain.execution.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.production.BlockMaker;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.httpapi.Route;
import dev.nyala.node.setup.ProductionSetup;
import dev.nyala.node.storage.Folders;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Consumer;

/**
 * What a development chain does otherwise than an ordinary node. No option leads here: only {@code
 * nyala dev} passes another.
 */
public interface Mode {
  Mode ORDINARY = new Mode() {};

  default InstantSource clock() {
    return InstantSource.system();
  }

  default ExecutionServices engine(FeatureCatalog features) {
    return Engines.of(features, ExecutionClock.system());
  }

  default SafetyStore safety(Folders folders) {
    return new SafetyFile(folders.safetyFile());
  }

  default BlockMaker producer(Chain chain, TransactionPool pool, ProductionSetup setup) {
    return new Producer(chain, pool, setup.producer(), setup.options());
  }

  /** The node has caught up and produces. Called on the thread that runs it. */
  default void onStarted(NodeParts parts, List<Route> routes, Consumer<Route> onRequest) {}
}

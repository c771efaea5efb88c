package dev.nyala.node;

import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.voting.SafetyFile;
import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.production.BlockSchedule;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.chain.production.SlotSchedule;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.httpapi.Route;
import dev.nyala.node.storage.Folders;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Consumer;

/**
 * The parts that a development chain replaces in an ordinary node. No option chooses a mode, so
 * only {@code nyala dev} runs with another than {@link #ORDINARY}.
 */
public interface Mode {
  Mode ORDINARY = new Mode() {};

  default InstantSource clock() {
    return InstantSource.system();
  }

  default ExecutionServices services(FeatureCatalog features) {
    return StandardServices.create(features, ExecutionClock.system());
  }

  /** What the state is kept in, given the data folder's own store. */
  default CheckpointStore store(CheckpointStore own) {
    return own;
  }

  default SafetyStore safety(Folders folders) {
    return new SafetyFile(folders.safetyFile());
  }

  default BlockSchedule schedule(Producer producer, ProducerSettings settings) {
    return new SlotSchedule(producer, settings);
  }

  /** The node has caught up and produces. Called on the thread that runs it. */
  default void onStarted(NodeParts parts, List<Route> routes, Consumer<Route> onRequest) {}
}

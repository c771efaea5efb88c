package dev.nyala.statehistory.deepmind;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.files.StorageException;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.SinkWorker;
import java.io.IOException;
import java.util.concurrent.Executor;

/**
 * Writes the stream to one destination. As in nodeos, a reader that lags slows the chain, and one
 * that goes away stops the node. Only blocks that became the head are written, and each is whole.
 */
public final class DeepMindSink implements BlockSink {
  private final Destination destination;
  private final long lastLogged;
  private final LineWriter out;
  private final OperationLines operations;

  private DeepMindSink(Destination destination, FeatureCatalog features, long lastLogged) {
    this.destination = destination;
    this.lastLogged = lastLogged;
    out = new LineWriter(destination.stream());
    operations = new OperationLines(out, features);
  }

  /**
   * Opens the stream at the chain's head. Call it before the chain catches up.
   *
   * @param lastLogged the last block of the block log, which the chain is about to replay
   * @param writer runs its tasks in order, on one thread
   */
  public static SinkWorker start(
      Chain chain, Destination destination, long lastLogged, Executor writer) {
    var sink = new DeepMindSink(destination, chain.services().features(), lastLogged);
    SinkWorker worker = SinkWorker.start(chain, sink, destination.name(), writer);
    var _ = worker.atHead(sink::open); // The worker reports a failure, and stops the node.
    return worker;
  }

  private void open(BlockState head, StateReader state) throws IOException {
    write(() -> new StartLines(out, operations).write(head, state));
  }

  @Override
  public boolean wantsTraces() {
    return true;
  }

  @Override
  public boolean wantsWrites() {
    return false;
  }

  @Override
  public boolean wantsOperations() {
    return true;
  }

  @Override
  public void record(AppliedBlock block, StateReader state) throws IOException {
    write(
        () -> new BlockLines(out, operations).write(block, block.state().blockNum() <= lastLogged));
  }

  private void write(StorageException.Task lines) throws IOException {
    synchronized (destination.lock()) {
      try {
        lines.run();
        out.flush();
      } catch (IOException failure) {
        if (destination.file() != null) {
          throw failure;
        }
        throw new StorageException(
            destination.name(),
            "takes no more of the deep-mind stream ("
                + failure.getMessage()
                + "). Start its reader and the node again; no block will be left out.");
      }
    }
  }

  /** A reader learns of finality from the later blocks' lines. */
  @Override
  public void finalized(BlockState block) {}

  @Override
  public void sync() throws IOException {
    destination.sync();
  }

  @Override
  public void close() throws IOException {
    destination.stream().close();
  }
}

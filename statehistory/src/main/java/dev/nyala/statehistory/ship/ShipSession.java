package dev.nyala.statehistory.ship;

import dev.nyala.platform.threads.Faults;
import dev.nyala.protocol.Digest;
import io.netty.channel.Channel;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves one client on a thread of its own, which waits whenever the client does. */
record ShipSession(StateHistory history, Cursor cursor, Filter filter, Channel channel)
    implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger("state_history");

  @Override
  public void run() {
    history.watch(cursor);
    try {
      var out = new MessageStream(channel);
      for (Cursor.Job job; (job = cursor.await()) != null; ) {
        perform(job, out);
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    } catch (IOException | RuntimeException failure) {
      Faults.raiseShortage(failure);
      if (channel.isActive()) {
        LOG.warn(
            "Dropping the state-history client {}: {}",
            channel.remoteAddress(),
            failure.toString());
      }
    } finally {
      history.unwatch(cursor);
      var _ = channel.close();
    }
  }

  private void perform(Cursor.Job job, MessageStream out) throws IOException {
    switch (job) {
      case Cursor.Job.Report report -> {
        history.settled().join();
        Results.writeStatus(report.request(), history, out);
        out.endMessage();
      }
      case Cursor.Job.Locate locate -> {
        history.caughtUp().join();
        cursor.start(locate, firstMissing(locate.request()));
      }
      case Cursor.Job.Send send -> {
        Request.Blocks request = send.request();
        if (send.blockNum() == history.tip().head().blockNum()) {
          // A block is recorded just before what it makes irreversible, and its result tells both.
          history.settled().join();
        }
        try (RecordedBlock block =
            history.read(send.blockNum(), request.withBlock(), request.logs())) {
          Digest irreversible =
              block == null
                  ? null
                  : cursor.advance(send, block.previous(), block.tip().irreversible());
          if (block != null && irreversible != null) {
            Results.writeBlock(request, block, irreversible, filter, out);
            out.endMessage();
          }
        }
      }
    }
  }

  /** A client that holds blocks of another branch is taken back to the first of them. */
  private long firstMissing(Request.Blocks request) throws IOException {
    long first = request.start();
    for (Request.Position held : request.positions()) {
      if (held.blockNum() < first && !held.id().equals(history.idOf(held.blockNum()))) {
        first = held.blockNum();
      }
    }
    return first;
  }
}

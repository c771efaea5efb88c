package dev.nyala.testing.feeds;

import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.record.FeedRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Keeps what is committed in a list, and lets a test make calls fail. */
final class MemoryDestination implements Destination {
  final List<String> committed = new CopyOnWriteArrayList<>();
  volatile BooleanSupplier fails = () -> false;
  volatile Optional<StreamCursor> cursor = Optional.empty();
  private final Sink.Batching batching;
  private final boolean keepsRows;

  MemoryDestination() {
    this(new Sink.Batching(1 << 20, 1 << 20), false);
  }

  MemoryDestination(Sink.Batching batching, boolean keepsRows) {
    this.batching = batching;
    this.keepsRows = keepsRows;
  }

  List<JsonNode> records(String type) {
    return committed.stream()
        .map(JsonMapper.shared()::readTree)
        .filter(record -> record.get("type").asString().equals(type))
        .toList();
  }

  @Override
  public String name() {
    return "memory";
  }

  @Override
  public String howToBeginAnew() {
    return "forget it";
  }

  @Override
  public boolean keepsRows() {
    return keepsRows;
  }

  @Override
  public Sink connect(FeedSettings feed, FeedSource source) {
    return new Sink() {
      private final List<String> pending = new ArrayList<>();

      @Override
      public Batching batching() {
        return batching;
      }

      @Override
      public Optional<StreamCursor> takeOver() {
        return cursor;
      }

      @Override
      public long write(FeedRecord record) {
        pending.add(record.toJson());
        return pending.getLast().length();
      }

      @Override
      public void commit(StreamCursor next) throws IOException {
        if (fails.getAsBoolean()) {
          throw new IOException("it is down\nfor now");
        }
        committed.addAll(pending);
        pending.clear();
        cursor = Optional.of(next);
      }

      @Override
      public void undo(StreamCursor back) throws IOException {
        pending.add(FeedRecord.undoJson(back.blocks().getLast()).toUtf8());
        commit(back);
      }

      @Override
      public void close() {}
    };
  }
}

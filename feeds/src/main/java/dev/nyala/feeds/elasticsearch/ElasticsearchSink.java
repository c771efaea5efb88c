package dev.nyala.feeds.elasticsearch;

import dev.nyala.feeds.FeedChain;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.StreamException;
import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.BlockRecord;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.feeds.record.KeyValueRecord;
import dev.nyala.feeds.record.RowRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Elasticsearch has no transactions. So a document's id follows from its place in the chain, the
 * cursor is stored after the documents, and each connection first deletes those beyond it.
 */
final class ElasticsearchSink implements Sink {
  private static final Batching BATCHING = new Batching(4 << 20, 8 << 20);
  private static final int DELETED_AT_ONCE = 5_000;

  private final Cluster cluster;
  private final FeedChain chain;
  private final List<Operation> pending = new ArrayList<>();
  private CursorDocument stored = CursorDocument.unwritten();

  ElasticsearchSink(Cluster cluster, FeedChain chain) {
    this.cluster = cluster;
    this.chain = chain;
  }

  @Override
  public Batching batching() {
    return BATCHING;
  }

  @Override
  public long progress() throws IOException {
    return readCursor().map(CursorDocument::commits).orElse(0L);
  }

  @Override
  public Optional<StreamCursor> takeOver() throws IOException {
    Optional<CursorDocument> found = readCursor();
    if (found.isPresent()) {
      requireIndices();
    } else {
      createIndices();
    }
    stored = found.orElseGet(CursorDocument::unwritten).takeOver(cluster);
    deleteAfter(stored.cursor().map(StreamCursor::lastNum).orElse(0L));
    return stored.cursor();
  }

  private Optional<CursorDocument> readCursor() throws IOException {
    Optional<CursorDocument> found = CursorDocument.read(cluster);
    found.flatMap(CursorDocument::cursor).ifPresent(chain::requireOurs);
    return found;
  }

  private void requireIndices() throws IOException {
    for (Index index : Index.WITH_RECORDS) {
      if (!cluster.has(index)) {
        throw new StreamException(
            "it has a cursor, but has lost "
                + cluster.aliasOf(index)
                + ". Restore that index with its alias.");
      }
    }
  }

  private void createIndices() throws IOException {
    for (Index index : Index.values()) {
      if (!cluster.has(index)) {
        cluster.create(index);
      } else if (index != Index.CURSOR && !cluster.someAfter(index, 0, 1).isEmpty()) {
        throw new StreamException(
            cluster.aliasOf(index)
                + " holds documents, but their cursor is lost, so they may be another chain's.");
      }
    }
  }

  @Override
  public long write(FeedRecord record) {
    Optional<Operation> operation =
        switch (record) {
          case BlockRecord block -> Optional.of(Operation.indexing(block));
          case ActionRecord action -> Optional.of(Operation.indexing(action));
          case RowRecord _, KeyValueRecord _ -> Optional.empty();
        };
    operation.ifPresent(pending::add);
    return operation.map(Operation::size).orElse(0L);
  }

  @Override
  public void commit(StreamCursor cursor) throws IOException {
    new Bulk(cluster, stored.writer(), pending).send();
    pending.clear();
    stored = stored.commit(cluster, cursor);
  }

  @Override
  public void undo(StreamCursor cursor) throws IOException {
    commit(cursor);
    deleteAfter(cursor.lastNum());
  }

  /** Not by {@code _delete_by_query}, which would pay no heed to the writer's number. */
  private void deleteAfter(long blockNum) throws IOException {
    for (Index index : Index.WITH_RECORDS) {
      List<String> ids;
      do {
        ids = cluster.someAfter(index, blockNum, DELETED_AT_ONCE);
        new Bulk(
                cluster,
                stored.writer(),
                ids.stream().map(id -> Operation.deleting(index, id)).toList())
            .send();
      } while (ids.size() == DELETED_AT_ONCE);
    }
  }

  @Override
  public void close() {
    cluster.close();
  }
}

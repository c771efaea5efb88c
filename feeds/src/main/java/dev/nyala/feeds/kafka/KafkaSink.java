package dev.nyala.feeds.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.feeds.ReplacedException;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.StreamException;
import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.BlockRecord;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.feeds.record.KeyValueRecord;
import dev.nyala.feeds.record.RowRecord;
import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Commits records and their cursor in one Kafka transaction. */
final class KafkaSink implements Sink {
  private static final Batching BATCHING = new Batching(8 << 20, 64 << 20);

  /**
   * Room for the hex of a row that fills a contract's memory of 33 MiB, and for its decoded form.
   */
  private static final int MAX_RECORD_BYTES = 72 << 20;

  /** A broker judges a record once it is compressed, which halves hex. */
  private static final int MAX_COMPRESSED_BYTES = 48 << 20;

  private static final long BUFFER_BYTES = 96 << 20;
  private static final int TIMEOUT_MILLIS = 30_000;
  private static final int REQUEST_TIMEOUT_MILLIS = 15_000;

  /**
   * The most that a broker allows by default. Reading on through a whole state can take minutes
   * with nothing to send, and only this stream's readers wait for an abandoned transaction.
   */
  private static final int TRANSACTION_TIMEOUT_MILLIS = 900_000;

  private static final Duration POLL = Duration.ofMillis(200);

  /** How far back from its end the cursor's topic is read at first. */
  private static final long CURSOR_WINDOW = 16;

  private static final String CURSOR_KEY = "cursor";

  private final KafkaSettings settings;
  private final KafkaProducer<byte[], byte[]> producer;
  private final Admin admin;
  private boolean hasTopics;
  private boolean inTransaction;
  private volatile boolean closed;

  KafkaSink(KafkaSettings settings) {
    this.settings = settings;
    var config =
        new HashMap<String, Object>(
            Map.of(
                ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                MAX_RECORD_BYTES,
                ProducerConfig.BUFFER_MEMORY_CONFIG,
                BUFFER_BYTES,
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                TIMEOUT_MILLIS,
                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
                TRANSACTION_TIMEOUT_MILLIS,
                ProducerConfig.COMPRESSION_TYPE_CONFIG,
                "zstd"));
    config.putAll(clientConfig());
    // One id for the whole stream, so that a new writer fences off whichever wrote before it.
    config.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, settings.topicPrefix());
    producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    try {
      admin = Admin.create(clientConfig());
    } catch (KafkaException failure) {
      producer.close(Duration.ZERO);
      throw failure;
    }
  }

  @Override
  public Batching batching() {
    return BATCHING;
  }

  @Override
  public long progress() throws IOException {
    if (!hasTopics) {
      createMissingTopics();
      hasTopics = true;
    }
    return endOf(new TopicPartition(Topic.CURSOR.nameIn(settings), 0));
  }

  private void createMissingTopics() throws IOException {
    Set<String> existing = await(admin.listTopics().names());
    List<NewTopic> missing =
        Stream.of(Topic.values())
            .filter(topic -> !existing.contains(topic.nameIn(settings)))
            .map(this::describe)
            .toList();
    var _ = await(admin.createTopics(missing).all());
  }

  /** That also ends whatever transaction was left open. */
  @Override
  public Optional<StreamCursor> takeOver() throws IOException {
    asWriter(producer::initTransactions);
    Optional<Bytes> cursor = lastCommitted(Topic.CURSOR);
    if (cursor.isEmpty() && lastCommitted(Topic.BLOCKS).isPresent()) {
      throw new StreamException(
          "the topics hold blocks, but %s has lost its record, so they would be repeated. With kafka-start-block, a new stream can begin where they end."
              .formatted(Topic.CURSOR.nameIn(settings)));
    }
    return cursor.map(StreamCursor::parse);
  }

  /** Records of one key stay in order, in one partition. */
  @Override
  public long write(FeedRecord record) throws IOException {
    Bytes json = record.json();
    asWriter(
        () -> {
          switch (record) {
            case ActionRecord action ->
                send(Topic.ACTIONS, null, action.action().receiver().toString(), json);
            case RowRecord row -> send(Topic.ROWS, null, row.code().toString(), json);
            case KeyValueRecord pair -> send(Topic.ROWS, null, pair.code().toString(), json);
            case BlockRecord block ->
                send(Topic.BLOCKS, 0, Long.toString(block.block().num()), json);
          }
        });
    return json.size();
  }

  @Override
  public void commit(StreamCursor cursor) throws IOException {
    asWriter(
        () -> {
          send(Topic.CURSOR, 0, CURSOR_KEY, cursor.toJson());
          producer.commitTransaction();
          inTransaction = false;
        });
  }

  @Override
  public void undo(StreamCursor cursor) throws IOException {
    asWriter(() -> broadcast("undo", FeedRecord.undoJson(cursor.blocks().getLast())));
    commit(cursor);
  }

  private Optional<Bytes> lastCommitted(Topic topic) throws IOException {
    var partition = new TopicPartition(topic.nameIn(settings), 0);
    long end = endOf(partition);
    return end == 0 ? Optional.empty() : lastCommitted(partition, end);
  }

  private long endOf(TopicPartition partition) throws IOException {
    return await(
            admin.listOffsets(Map.of(partition, OffsetSpec.latest())).partitionResult(partition))
        .offset();
  }

  private static <T> T await(KafkaFuture<T> call) throws IOException {
    try {
      return call.toCompletionStage().toCompletableFuture().join();
    } catch (CompletionException failure) {
      throw new IOException(failure);
    }
  }

  private static void asWriter(Runnable calls) throws ReplacedException {
    try {
      calls.run();
    } catch (RuntimeException failure) {
      if (isFencing(failure)) {
        throw new ReplacedException();
      }
      throw failure;
    }
  }

  private static boolean isFencing(@Nullable Throwable failure) {
    return failure != null
        && (failure instanceof ProducerFencedException
            || failure instanceof InvalidProducerEpochException
            || isFencing(failure.getCause()));
  }

  /** Sends a record to every partition that holds data. */
  private void broadcast(String key, Bytes value) {
    for (Topic topic : EnumSet.complementOf(EnumSet.of(Topic.CURSOR))) {
      for (PartitionInfo partition : producer.partitionsFor(topic.nameIn(settings))) {
        send(topic, partition.partition(), key, value);
      }
    }
  }

  private void send(Topic topic, @Nullable Integer partition, String key, Bytes value) {
    if (!inTransaction) {
      producer.beginTransaction();
      inTransaction = true;
    }
    // A record that fails makes the commit fail.
    var _ =
        producer.send(
            new ProducerRecord<>(
                topic.nameIn(settings), partition, key.getBytes(UTF_8), value.unsafeArray()));
  }

  private NewTopic describe(Topic topic) {
    int partitions = topic == Topic.ACTIONS || topic == Topic.ROWS ? settings.partitions() : 1;
    return new NewTopic(topic.nameIn(settings), Optional.of(partitions), Optional.empty())
        .configs(
            topic == Topic.CURSOR
                ? Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT)
                : Map.of(
                    TopicConfig.RETENTION_MS_CONFIG,
                    "-1",
                    TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
                    String.valueOf(MAX_COMPRESSED_BYTES)));
  }

  /**
   * Aborted transactions may fill the end of the topic, so it looks further back until it finds a
   * record.
   */
  private Optional<Bytes> lastCommitted(TopicPartition partition, long end) {
    Map<String, Object> config = clientConfig();
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
    try (var consumer =
        new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      for (long window = CURSOR_WINDOW; ; window *= CURSOR_WINDOW) {
        consumer.seek(partition, Math.max(0, end - window));
        Optional<Bytes> last = readTo(consumer, partition, end);
        if (last.isPresent() || window >= end) {
          return last;
        }
      }
    }
  }

  private Optional<Bytes> readTo(
      KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, long end) {
    Optional<Bytes> last = Optional.empty();
    for (long idlePolls = 0; consumer.position(partition) < end; ) {
      if (closed || idlePolls++ * POLL.toMillis() > TIMEOUT_MILLIS) {
        throw new KafkaException("the cursor could not be read in time");
      }
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        last = Optional.ofNullable(record.value()).map(Bytes::wrap);
        idlePolls = 0;
      }
    }
    return last;
  }

  private Map<String, Object> clientConfig() {
    var config =
        new HashMap<String, Object>(
            Map.of(
                CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG,
                TIMEOUT_MILLIS,
                CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG,
                REQUEST_TIMEOUT_MILLIS,
                CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG,
                false));
    config.putAll(settings.properties());
    config.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, settings.brokers());
    return config;
  }

  @Override
  public void close() {
    closed = true;
    admin.close(Duration.ZERO);
    producer.close(Duration.ZERO);
  }
}

package dev.nyala.testing.feeds;

import dev.nyala.testing.processes.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import kafka.Kafka;
import kafka.tools.StorageTool;

/** A real Kafka in KRaft mode, on loopback. */
final class KafkaBroker implements AutoCloseable {
  private static final String CLUSTER_ID = "bnlhbGEtdGVzdC1rYWZrYQ";

  final String address;
  final ChildJvm process;

  /** Returns at once; clients wait for it by themselves. */
  KafkaBroker(Path folder) throws IOException {
    address = "127.0.0.1:" + ChildJvm.freePort();
    Path config =
        Files.writeString(
            folder.resolve("server.properties"),
            """
            process.roles=broker,controller
            node.id=1
            listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s
            controller.quorum.voters=1@%2$s
            controller.listener.names=CONTROLLER
            log.dirs=%3$s
            auto.create.topics.enable=false
            offsets.topic.replication.factor=1
            transaction.state.log.replication.factor=1
            transaction.state.log.min.isr=1
            transaction.state.log.num.partitions=1
            log.cleaner.dedupe.buffer.size=4194304
            # A restarted broker is refused until its old session has ended.
            broker.session.timeout.ms=4000
            broker.heartbeat.interval.ms=500
            """
                .formatted(address, "127.0.0.1:" + ChildJvm.freePort(), folder.resolve("logs")));
    process =
        new ChildJvm(Launcher.class, List.of(config.toString()), folder.resolve("broker.log"));
    process.start();
  }

  /** Formats the storage, unless that has been done, and runs the broker. */
  static final class Launcher {
    private Launcher() {}

    public static void main(String[] config) {
      StorageTool.execute(
          new String[] {
            "format", "--ignore-formatted", "--cluster-id", CLUSTER_ID, "--config", config[0]
          },
          System.out);
      Kafka.main(config);
    }
  }

  @Override
  public void close() {
    process.close();
  }
}

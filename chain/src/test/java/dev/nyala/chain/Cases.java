package dev.nyala.chain;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.blocklog.LogEntry;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.protocol.Project;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.genesis.Genesis;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The chains in {@code conformance/own.tar.xz}, which nodeos made, with its verdicts. */
public final class Cases {

  private static final Map<String, byte[]> FILES = unpack();

  private Cases() {}

  public static List<String> names() {
    return FILES.keySet().stream()
        .map(path -> path.substring(0, path.indexOf('/')))
        .distinct()
        .toList();
  }

  public static JsonNode expected(String name) {
    return JsonMapper.shared().readTree(FILES.get(name + "/expected.json"));
  }

  /** Writes the case's block log and probes into a folder. */
  @CanIgnoreReturnValue
  public static Path write(String name, Path folder) throws IOException {
    Files.createDirectories(folder);
    for (String file : List.of("blocks.log", "probes.jsonl")) {
      Files.write(folder.resolve(file), FILES.get(name + "/" + file));
    }
    return folder;
  }

  /** A case's chain, from its first block on. */
  public record Recorded(Genesis genesis, List<SignedBlock> blocks) {}

  public static Recorded read(String name, Path scratch) throws IOException {
    try (var log = LogScanner.open(write(name, scratch).resolve("blocks.log"))) {
      var blocks = new ArrayList<SignedBlock>();
      for (LogEntry entry; (entry = log.next()) != null; ) {
        blocks.add(SignedBlock.unpack(entry.block()));
      }
      return new Recorded(log.header().genesis().orElseThrow(), blocks);
    }
  }

  private static Map<String, byte[]> unpack() {
    var files = new TreeMap<String, byte[]>();
    try (var in =
        new TarArchiveInputStream(
            new XZInputStream(
                new BufferedInputStream(
                    Files.newInputStream(Project.ROOT.resolve("conformance/own.tar.xz")))))) {
      for (TarArchiveEntry entry; (entry = in.getNextEntry()) != null; ) {
        if (entry.isFile()) {
          files.put(entry.getName(), in.readAllBytes());
        }
      }
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
    return files;
  }
}

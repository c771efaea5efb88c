package dev.nyala.node.tools;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogEntry;
import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.LogWriter;
import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.blocklog.layout.LogPart;
import dev.nyala.chain.consensus.BlockVerifier;
import dev.nyala.node.progress.Progress;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Work on whole block log files that no node has open. */
final class LogFiles {
  private LogFiles() {}

  static BlockRange rangeOf(FilePair files) {
    return StorageException.getting(
        files.log(),
        () -> {
          try (var scanner = LogScanner.open(files.log())) {
            long first = scanner.nextBlockNum();
            LogEntry last = scanner.last();
            // Without a sound end, only a scan tells where the blocks stop.
            while (last == null && scanner.nextIfSound() != null) {
              // The scanner counts them.
            }
            return new BlockRange(
                first, last == null ? scanner.nextBlockNum() : last.blockNum() + 1);
          }
        });
  }

  static BlockRange within(FilePair files, BlockRange wanted) {
    BlockRange held = rangeOf(files);
    var common =
        new BlockRange(Math.max(held.begin(), wanted.begin()), Math.min(held.end(), wanted.end()));
    if (common.isEmpty()) {
      throw new StorageException(
          files.log(),
          "holds " + held + ", and none of those asked for. Change --first or --last.");
    }
    return common;
  }

  static FilePair vacant(FilePair files) {
    if (Files.exists(files.log())) {
      throw new StorageException(files.log(), "exists already. Choose another --output-dir.");
    }
    return files;
  }

  static BlockRange verify(FilePair files) throws IOException {
    try (var scanner = LogScanner.open(files.log());
        var index = PositionalFile.openReadOnly(files.index());
        var _ = Progress.ofBytes("Verifying", scanner.size(), scanner::position)) {
      long first = scanner.nextBlockNum();
      Digest previous = null;
      for (LogEntry entry; (entry = scanner.next()) != null; previous = entry.header().id()) {
        verifyBlock(files.log(), entry, previous);
        if (index.readPosition((entry.blockNum() - scanner.header().firstBlock()) * Long.BYTES)
            != entry.position()) {
          throw new StorageException(
              files.index(),
              "is wrong about block " + entry.blockNum() + ". Rebuild it with make-index.");
        }
      }
      return new BlockRange(first, scanner.nextBlockNum());
    }
  }

  private static void verifyBlock(Path file, LogEntry entry, @Nullable Digest previous) {
    try {
      BlockVerifier.verifyTransactionRoot(SignedBlock.unpack(entry.block()));
      if (previous != null && !previous.equals(entry.header().previous())) {
        throw ErrorCode.UNLINKABLE_BLOCK.because("it does not follow the block before it");
      }
    } catch (ChainException error) {
      throw new StorageException(
          file,
          "is damaged in block "
              + entry.blockNum()
              + ", at offset "
              + entry.position()
              + " ("
              + error.detail()
              + "). Restore it from a copy.");
    }
  }

  /** The blocks after the last whole part become the folder's {@code blocks.log}. */
  static void split(FilePair source, long stride, Path folder) throws IOException {
    BlockRange all = rangeOf(source);
    FilePair rest = vacant(new FilePair(folder, BlockLog.NAME));
    try (var scanner = LogScanner.open(source.log())) {
      for (long first = all.begin(); first < all.end(); first = scanner.nextBlockNum()) {
        var part = new BlockRange(first, Math.ceilDiv(first, stride) * stride + 1);
        try (var writer =
            new LogWriter(
                part.end() <= all.end()
                    ? vacant(LogPart.of(folder, BlockLog.NAME, part).files())
                    : rest,
                scanner.header().forFileFrom(first, scanner.header().framing()))) {
          writer.addFrom(scanner, part.end());
          writer.finish();
        }
      }
    }
  }

  static void merge(Path folder, FilePair target) throws IOException {
    List<Path> sources =
        Stream.concat(
                LogPart.find(folder, BlockLog.NAME, new LogLayout.Single()).stream()
                    .map(LogPart::files),
                Stream.of(new FilePair(folder, BlockLog.NAME)))
            .map(FilePair::log)
            .filter(Files::exists)
            .toList();
    if (sources.isEmpty()) {
      throw new StorageException(folder, "holds no block log. Name the folder with --blocks-dir.");
    }
    LogHeader first = LogHeader.of(sources.getFirst());
    try (var writer =
        new LogWriter(target, first.forFileFrom(first.firstBlock(), first.framing()))) {
      for (Path source : sources) {
        try (var scanner = LogScanner.open(source)) {
          if (!scanner.header().chainId().equals(first.chainId())
              || scanner.nextBlockNum() > writer.nextBlockNum()) {
            throw new StorageException(
                source,
                "does not continue the chain at block "
                    + writer.nextBlockNum()
                    + ". Put the missing part back.");
          }
          writer.addFrom(scanner, Long.MAX_VALUE);
        }
      }
      writer.finish();
    }
  }
}

package dev.nyala.wasm.debug;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.wasm.binary.BasicBlocks;
import dev.nyala.wasm.binary.Input;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.binary.Sections;
import dev.nyala.wasm.binary.WasmModule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SymbolsTest {
  private static final Path FOLDER = Path.of(System.getProperty("nyala.root"), "contracts/dwarf");

  @ParameterizedTest
  @ValueSource(strings = {"version4", "version5"})
  void everyInstructionHasTheFramesThatLlvmSymbolizerGives(String name) throws IOException {
    WasmModule module = Modules.load(Files.readAllBytes(FOLDER.resolve(name + ".wasm")));
    List<String> expected = symbolized(FOLDER.resolve(name + ".txt"));
    var symbols = new Symbols(module);
    int codeStart = new Sections(module).codeStart();
    var blocks = new BasicBlocks(module);
    var depths = new TreeSet<Integer>();
    for (int block = 0; block < blocks.size(); block++) {
      blocks.forEachInstruction(
          blocks.get(block),
          position -> {
            List<Symbols.Frame> frames = symbols.framesAt(position);
            assertThat(frames.stream().map(SymbolsTest::describe).collect(Collectors.joining("|")))
                .as("address " + (position - codeStart))
                .isEqualTo(expected.get(position - codeStart));
            depths.add(frames.size());
          });
    }
    assertThat(depths).contains(1, 2, 3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"version4", "version5"})
  void damagedDwarfIsReadUpToTheDamage(String name) throws IOException {
    byte[] sound = Files.readAllBytes(FOLDER.resolve(name + ".wasm"));
    WasmModule original = Modules.load(sound);
    int position = original.body(original.exportedFunction("apply")).start();
    var random = new SplittableRandom(1);
    var outcomes = new HashSet<Boolean>();
    for (String section :
        List.of("info", "abbrev", "line", "str", name.equals("version4") ? "ranges" : "rnglists")) {
      Input content = new Sections(original).custom(".debug_" + section);
      for (int round = 0; round < 400; round++) {
        byte[] damaged = sound.clone();
        for (int i = 0; i <= round % 3; i++) {
          damaged[content.position() + random.nextInt(content.remaining())] =
              (byte) random.nextInt(256);
        }
        List<Symbols.Frame> frames = new Symbols(Modules.load(damaged)).framesAt(position);
        assertThat(frames.toString()).doesNotContainPattern("\\p{Cc}");
        outcomes.add(frames.getLast().line() == null);
      }
    }
    assertThat(outcomes).containsExactlyInAnyOrder(true, false);
  }

  private static String describe(Symbols.Frame frame) {
    return requireNonNullElse(frame.inlined(), "") + " at " + requireNonNullElse(frame.line(), "?");
  }

  /**
   * By address, from lines such as {@code 3 add at f.hpp:8:9| (inlined by) apply at m.cpp:6:11}.
   */
  private static List<String> symbolized(Path file) throws IOException {
    var byAddress = new ArrayList<String>();
    for (String line : Files.readAllLines(file)) {
      String[] parts = line.strip().split(" ", 2);
      String frames =
          parts[1]
              .replace(" (inlined by) ", "")
              .replaceFirst("[^|]* at ([^|]*)$", " at $1")
              .replaceAll(" at [^|:]*:0:\\d+", " at ?")
              .replaceAll(":0(?=\\||$)", "");
      byAddress.addAll(Collections.nCopies(Integer.parseInt(parts[0]), frames));
    }
    return byAddress;
  }
}

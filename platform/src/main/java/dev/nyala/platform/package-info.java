/** What Nyala needs of the machine: files, threads, memory and native calls. */
@NullMarked
package dev.nyala.platform;

import org.jspecify.annotations.NullMarked;

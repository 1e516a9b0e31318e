/** What packets cross: links with their queues and impairments, and delay. Any driver with an event queue can run it. */
package dev.lowtide.path;

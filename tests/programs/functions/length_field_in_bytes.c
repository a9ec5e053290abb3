// expect: FALSE --entry walk -DHEADER=0
// expect: TRUE --entry walk -DHEADER=2
// The length is read as one number from two bytes at any offset.
#include <stdint.h>
#include <string.h>
void walk(const uint8_t *data, uint16_t size) {
    for (size_t at = 0; at + 2 <= size;) {
        uint16_t length;
        memcpy(&length, data + at, sizeof length);
        at += HEADER + length;
    }
}

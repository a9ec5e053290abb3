int skip(const char *text) {
    int blanks = 0;
    while (*text) {
        if (*text == '%')
            continue;
        blanks += *text++ == ' ';
    }
    return blanks;
}

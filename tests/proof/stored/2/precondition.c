void drain(int level, int flow) {
    while (level > 0)
        level -= flow;
}

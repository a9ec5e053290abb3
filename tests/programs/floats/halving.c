// expect: TRUE -DSTEP=t*=0.5f
// expect: TRUE -DSTEP=t/=2
// expect: TRUE -DSTEP=t*=0.9999f
// expect: TRUE -DSTEP=t/=1.0001f
// expect: TRUE -DSTEP=t-=0.00001f
int main(void) { for (float t = 1; t > 0.001f; STEP); }

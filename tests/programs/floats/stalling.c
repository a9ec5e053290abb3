// Each of these counters may stop moving, or step over its limit.
// expect: NOT-TRUE -DLOOP=double(d)=0;d<limit;d+=0.1
// expect: NOT-TRUE -DLOOP=double(d)=limit;d<1;d+=0.1
// expect: NOT-TRUE -DLOOP=double(d)=0;d!=1.0;d+=0.1
// expect: NOT-TRUE -DLOOP=float(f)=0;f<3e6f;f+=0.1f
// expect: NOT-TRUE -DLOOP=float(f)=1;f>0;f*=0.75f
// expect: FALSE -DLOOP=double(d)=1e17;d<2e17;d+=0.5
double __VERIFIER_nondet_double(void);
int main(void) {
    double limit = __VERIFIER_nondet_double();
    for (LOOP);
}

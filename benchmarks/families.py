"""Sets that several suites use, as scripts."""

HALL = "hall(n) = { x[1..n] in N : x[i]/i <= x[i+1]/(i+1) for i in 1..n-1 }\n"
GON = "gon(k) = { a[1..k] in N : a[1] >= 1, a[i] <= a[i+1] for i in 1..k-1, sum(a[i] for i in 1..k-1) > a[k] }\n"
PLANE = """plane(r, c) = {
    p[1..r, 1..c] in N :
    p[i,j] >= p[i,j+1] for i in 1..r for j in 1..c-1
    p[i,j] >= p[i+1,j] for i in 1..r-1 for j in 1..c
}
"""
CUBE = """cube = {
    p[0..1, 0..1, 0..1] in N :
    p[0,i,j] >= p[1,i,j] for i in 0..1 for j in 0..1
    p[i,0,j] >= p[i,1,j] for i in 0..1 for j in 0..1
    p[i,j,0] >= p[i,j,1] for i in 0..1 for j in 0..1
}
"""
MAGIC = """magic(n) = {
    m[1..n, 1..n], s in N :
    sum(m[i,j] for j in 1..n) = s for i in 1..n
    sum(m[i,j] for i in 1..n) = s for j in 1..n
    sum(m[i,i] for i in 1..n) = s
    sum(m[i,n+1-i] for i in 1..n) = s
}
"""

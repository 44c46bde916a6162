(declare-fun f (Int) Int) (declare-const x Int) (declare-const y Int)
(assert (and (= y (* x x)) (< (f x) (f y))))
(maximize (- y x))
(check-sat)

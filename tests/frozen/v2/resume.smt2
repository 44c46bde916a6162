(declare-const x Int)
(assert (> (* 2 x) 1))
(push) (assert (< x 1)) (check-sat) (pop)
(push) (assert (< x 0)) (check-sat) (pop)

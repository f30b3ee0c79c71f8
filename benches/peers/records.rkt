#lang racket

;; rules/records.rules for Redex. Its generator takes no ellipses, so a list is a chain.
(require redex/reduction-semantics "search.rkt")

(define-language L
  (T U ::= top int (→ T T) (Rec R))
  (v ::= integer (λ x T e) (rec V))
  (e ::= v x (@ e e) (rec F) (dot e l))
  (R ::= • (R l T))
  (F ::= • (F l e))
  (V ::= • (V l v))
  (E ::= hole (@ E e) (@ v E) (dot E l) (rec G))
  (G ::= (V l E) (G l e))
  (Γ ::= • (Γ x T))
  (x ::= x1 x2 x3)
  (l ::= a b c))

;; Only closed values are substituted, so nothing is captured.
(define-metafunction L
  [(subst x x v) v]
  [(subst (λ x T e) x v) (λ x T e)]
  [(subst (λ x_1 T e) x v) (λ x_1 T (subst e x v))]
  [(subst (any ...) x v) ((subst any x v) ...)]
  [(subst any x v) any])

(define-metafunction L
  [(differ any any) #f]
  [(differ any_1 any_2) #t])

(define-judgment-form L
  #:mode (has I I O)
  [(has (any_rest any_key any) any_key any)]
  [(has (any_rest any_1 any_2) any_key any) (where #t (differ any_1 any_key)) (has any_rest any_key any)])

(define-judgment-form L
  #:mode (holds I O)
  [(holds (any_rest any_key any) any)]
  [(holds (any_rest any_1 any_2) any) (holds any_rest any)])

(define-judgment-form L
  #:mode (lacks I I)
  [(lacks • l)]
  [(lacks (R l_1 T) l) (where #t (differ l_1 l)) (lacks R l)])

(define step
  (reduction-relation L
    (--> (in-hole E (@ (λ x T e) v)) (in-hole E (subst e x v)))
    (--> (in-hole E (dot (rec V) l)) (in-hole E v) (judgment-holds (has V l v)))))

(define-judgment-form L
  #:mode (<: I I)
  [(<: T top)]
  [(<: int int)]
  [(<: (→ T_1 T_2) (→ U_1 U_2)) (<: U_1 T_1) (<: T_2 U_2)]
  [(<: (Rec R) (Rec •))]
  [(<: (Rec R) (Rec (R_1 l U))) (<: (Rec R) (Rec R_1)) (has R l T) (<: T U)])

(define-judgment-form L
  #:mode (types I I O)
  [(types Γ integer int)]
  [(types Γ x T) (has Γ x T)]
  [(types Γ (λ x T e) (→ T U)) (types (Γ x T) e U)]
  [(types Γ (@ e_1 e_2) U) (types Γ e_1 (→ T_1 U)) (types Γ e_2 T_2) (<: T_2 T_1)]
  [(types Γ (rec •) (Rec •))]
  [(types Γ (rec (F l e)) (Rec (R l T))) (types Γ (rec F) (Rec R)) (lacks R l) (types Γ e T)]
  [(types Γ (dot e l) T) (types Γ e (Rec R)) (has R l T)])

(define (types-of e) (judgment-holds (types • ,e T) T))

(define (is-sound? e)
  (define next (apply-reduction-relation step e))
  (for/and ([type (types-of e)])
    (and (or (redex-match? L v e) (pair? next))
         (for/and ([e (in-list next)])
           (for/or ([new (types-of e)]) (judgment-holds (<: ,new ,type)))))))

(search L (types • e T) e is-sound?)
